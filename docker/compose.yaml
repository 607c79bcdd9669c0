# The three secrets have no defaults. docs/deployment.md shows how to make them.

services:
  rowgate:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      DATABASE_URL: postgres://postgres:${POSTGRES_PASSWORD:?set it in docker/.env}@postgres:5432/rowgate
      REDIS_URL: redis://:${REDIS_PASSWORD:?set it in docker/.env}@redis:6379
      ADMIN_TOKEN: ${ADMIN_TOKEN:?set it in docker/.env}
      METRICS_TOKEN: ${METRICS_TOKEN:-}
      CORS_ORIGINS: ${CORS_ORIGINS:-}
    ports:
      - '127.0.0.1:3000:3000'
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_started
    read_only: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 40s
    restart: unless-stopped

  postgres:
    image: pgvector/pgvector:pg17
    environment:
      POSTGRES_DB: rowgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7-alpine
    # It holds only caches and counts, so nothing is saved.
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in docker/.env}
      - --save
      - ''
      - --maxmemory
      - 256mb
      - --maxmemory-policy
      - allkeys-lru
    restart: unless-stopped

volumes:
  postgres: {}
