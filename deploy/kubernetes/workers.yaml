# The workers of the run in broker.yaml.
apiVersion: batch/v1
kind: Job
metadata:
  name: amoebot-workers
spec:
  completions: 3
  parallelism: 3
  # A lost worker is not replaced, since the broker would refuse it. The limit is per index
  # because a Job that reaches a plain backoffLimit ends its other pods too.
  completionMode: Indexed
  backoffLimitPerIndex: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: amoebot
        app.kubernetes.io/component: worker
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: amoebot:0.1.0
          args:
            - worker
            - --connect=amoebot-broker:7654
            - --join-timeout=600
          env:
            - name: AMOEBOT_TOKEN
              valueFrom:
                secretKeyRef: {name: amoebot, key: token}
          resources:
            requests: {cpu: "1", memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
