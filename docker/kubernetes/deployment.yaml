apiVersion: apps/v1
kind: Deployment
metadata:
  name: rowgate
spec:
  # No `replicas`: the autoscaler owns the number, and each apply would reset it.
  selector:
    matchLabels:
      app.kubernetes.io/name: rowgate
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: rowgate
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/path: /metrics
        prometheus.io/port: '3000'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than SHUTDOWN_DELAY_MS and SHUTDOWN_TIMEOUT_MS together.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: rowgate
      containers:
        - name: rowgate
          image: rowgate:0.1.0
          ports:
            - name: http
              containerPort: 3000
          env:
            - name: DATABASE_URL
              valueFrom: { secretKeyRef: { name: rowgate, key: DATABASE_URL } }
            - name: ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: rowgate, key: ADMIN_TOKEN } }
            - name: METRICS_TOKEN
              valueFrom: { secretKeyRef: { name: rowgate, key: METRICS_TOKEN } }
            - name: REDIS_URL
              valueFrom: { secretKeyRef: { name: rowgate, key: REDIS_URL, optional: true } }
            # A pod still gets requests until every proxy has heard that it is leaving.
            - name: SHUTDOWN_DELAY_MS
              value: '5000'
            - name: SHUTDOWN_TIMEOUT_MS
              value: '30000'
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 4
            failureThreshold: 2
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            # No limit on CPU: throttling would show as latency.
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
