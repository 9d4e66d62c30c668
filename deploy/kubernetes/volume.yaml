# For recordings and sweeps. The shards of a sweep write to it from several nodes at once.
# User 65532 must be able to write to it, and many drivers ignore fsGroup on such a volume.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: amoebot-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
