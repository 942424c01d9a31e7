# docs/running.md has the first steps: two passwords and a key in .env, and the first admin.
name: turnout

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-settings: &settings
  TURNOUT_DATABASE_URL: postgresql://turnout:${POSTGRES_PASSWORD:?set it in .env, see docs/running.md}@postgres:5432/turnout
  TURNOUT_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env, see docs/running.md}@redis:6379/0
  TURNOUT_SECRET_KEY: ${TURNOUT_SECRET_KEY:?set it in .env, see docs/running.md}

x-turnout: &turnout
  <<: *service
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Any other TURNOUT_ setting goes there too.
  env_file:
    - path: .env
      required: false
  environment: *settings
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  migrate:
    <<: *turnout
    command: [turnout, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *turnout
    command: [turnout, serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      # A proxy on the host is seen at this network's gateway, and one in a container within it.
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-${SUBNET:-10.213.87.0/24}}
    ports:
      - ${PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')
      interval: 10s
      timeout: 5s
      start_period: 2m

  # It has no name, port or volume of its own, so `--scale worker=N` works.
  worker:
    <<: *turnout
    command: [turnout, worker]
    # It finishes its job first. One that takes longer goes to another worker.
    stop_grace_period: 90s
    environment:
      <<: *settings
      TURNOUT_ALIVE_FILE: /tmp/turnout-alive
    healthcheck:
      test: [CMD-SHELL, 'find "$$TURNOUT_ALIVE_FILE" -mmin -1 | grep -q .']
      interval: 10s
      timeout: 5s
      start_period: 2m

  postgres:
    <<: *service
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: turnout
      POSTGRES_DB: turnout
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env, see docs/running.md}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that the image runs to set itself up has only a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, turnout]
      interval: 5s
      timeout: 5s
      start_period: 1m

  redis:
    <<: *service
    image: redis:7-bookworm
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env, see docs/running.md}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env, see docs/running.md}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli -p 6379 ping | grep -q PONG]
      interval: 5s
      timeout: 5s

networks:
  default:
    ipam:
      config:
        - subnet: ${SUBNET:-10.213.87.0/24}

volumes:
  postgres:
  redis:
