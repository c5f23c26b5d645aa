apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: retakt
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: retakt
