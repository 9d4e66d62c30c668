# The secret that the broker and its workers share. It is empty here, so that no cluster runs with
# a published one: the broker refuses to start until it is set. See docs/deploy.md.
apiVersion: v1
kind: Secret
metadata:
  name: amoebot
type: Opaque
stringData:
  token: ""
