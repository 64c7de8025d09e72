# Its settings are in a file `.env` beside this one: see docs/deployment.md.
x-labcal: &labcal
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  init: true
  env_file: .env
  environment:
    LABCAL_DATABASE_URL: postgresql://labcal:${POSTGRES_PASSWORD:?set it in .env}@postgres/labcal
    LABCAL_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis/0
    # A container's own zone is UTC, which would put the wrong date on an evening's certificates.
    LABCAL_TIME_ZONE: ${LABCAL_TIME_ZONE:?set it in .env}
    # The proxy's address changes, and only these containers reach the server: never publish its port.
    LABCAL_PROXY: "*"
  volumes:
    - keys:/var/lib/labcal
  depends_on:
    web: {condition: service_healthy}

services:
  web:
    <<: *labcal
    command: labcal serve --host 0.0.0.0
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}
    # It listens once the database is migrated. /healthz would wait for the worker, which waits for this.
    healthcheck:
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 8000), 3)"]
      interval: 5s
      start_period: 10m

  worker:
    <<: *labcal
    command: labcal worker
    stop_grace_period: 2m

  scheduler:
    <<: *labcal
    command: labcal scheduler

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: labcal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, labcal]
      interval: 5s
      start_period: 1m

  # It only wakes workers, so it keeps nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]

  proxy:
    image: caddy:2
    restart: unless-stopped
    environment:
      LABCAL_URL: ${LABCAL_URL:?set it in .env}
      LABCAL_UPSTREAM: web:8000
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - tls:/data

volumes:
  keys:
  database:
  tls:
