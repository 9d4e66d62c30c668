# One run. --workers must equal the completions and the parallelism in workers.yaml.
apiVersion: v1
kind: Service
metadata:
  name: amoebot-broker
spec:
  selector:
    app.kubernetes.io/name: amoebot
    app.kubernetes.io/component: broker
  ports:
    - {name: workers, port: 7654}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: amoebot-broker
spec:
  # A second try would overwrite the recording, and find no workers.
  backoffLimit: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amoebot
        app.kubernetes.io/component: broker
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: broker
          image: amoebot:0.1.0
          args:
            - broker
            - --listen=0.0.0.0:7654
            - --workers=3
            - --join-timeout=600
            - --particles=100
            - --fault-rate=0.2
            - --seed=7
            - --record=/data/trace.jsonl
            - --json
          env:
            - name: AMOEBOT_TOKEN
              valueFrom:
                secretKeyRef: {name: amoebot, key: token}
          resources:
            requests: {cpu: "1", memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: amoebot-data}
