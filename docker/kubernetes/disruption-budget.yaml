apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rowgate
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: rowgate
