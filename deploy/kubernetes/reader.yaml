# A way to the results. `kubectl cp` needs a running container with tar, and amoebot's has none.
apiVersion: v1
kind: Pod
metadata:
  name: amoebot-reader
  labels:
    app.kubernetes.io/name: amoebot
    app.kubernetes.io/component: reader
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  # As process 1, sleep ignores SIGTERM.
  terminationGracePeriodSeconds: 1
  securityContext:
    runAsNonRoot: true
    runAsUser: 65532
    runAsGroup: 65532
    seccompProfile: {type: RuntimeDefault}
  containers:
    - name: reader
      image: busybox:1.37
      command: [sleep, "86400"]
      resources:
        requests: {cpu: 10m, memory: 16Mi}
      securityContext:
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: {drop: [ALL]}
      volumeMounts:
        - {name: data, mountPath: /data, readOnly: true}
  volumes:
    - name: data
      persistentVolumeClaim: {claimName: amoebot-data}
