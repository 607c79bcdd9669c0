apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: rowgate
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: rowgate
  minReplicas: 2
  # Each pod opens its own connections, so PostgreSQL's max_connections bounds this.
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 80
