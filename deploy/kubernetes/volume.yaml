# For recordings and sweeps. The shards of a sweep write to it from several nodes at once.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: amoebot-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
