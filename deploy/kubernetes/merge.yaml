# Joins the shards of sweep.yaml, or fails and names one that is missing or unfinished.
# The image has no shell to expand a pattern, so each is listed.
apiVersion: batch/v1
kind: Job
metadata:
  name: amoebot-merge
spec:
  backoffLimit: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amoebot
        app.kubernetes.io/component: merge
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: merge
          image: amoebot:0.1.0
          args:
            - merge
            - /data/shard-0.csv
            - /data/shard-1.csv
            - /data/shard-2.csv
            - /data/shard-3.csv
            - --csv=/data/runs.csv
            - --plot=/data/runs.svg
          resources:
            requests: {cpu: "1", memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: amoebot-data}
