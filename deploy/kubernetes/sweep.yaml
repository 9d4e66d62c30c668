# A sweep in four shards. The N of --shard must equal the completions. Then apply merge.yaml.
apiVersion: batch/v1
kind: Job
metadata:
  name: amoebot-sweep
spec:
  completions: 4
  parallelism: 4
  completionMode: Indexed
  backoffLimitPerIndex: 3
  podFailurePolicy:
    rules:
      # A run that failed (1) or a bad flag (2) would only do so again.
      - action: FailIndex
        onExitCodes: {operator: In, values: [1, 2]}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amoebot
        app.kubernetes.io/component: sweep
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: sweep
          image: amoebot:0.1.0
          args:
            - sweep
            - --particles=10,20,40
            - --fault-rate=0.1,0.5
            - --seeds=20
            - --shard=$(SHARD)/4
            - --threads=1
            - --csv=/data/shard-$(SHARD).csv
            - --resume
          env:
            - name: SHARD
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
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
