# Two instances on PostgreSQL and Redis, at ports 3000 and 3001. Put a load balancer with HTTPS in front of them.
# Add POSTGRES_PASSWORD (letters and digits) to .env, then: docker compose up --build
services:
  app:
    build: .
    deploy:
      replicas: 2
    ports:
      - '127.0.0.1:3000-3001:3000'
    # Every setting in .env reaches the app, except those that the next lines replace.
    env_file: .env
    environment:
      NODE_ENV: production
      HOST: 0.0.0.0
      PORT: 3000
      APP_SECRET: '${APP_SECRET:?Set APP_SECRET in .env}'
      DATABASE_URL: 'postgres://app:${POSTGRES_PASSWORD}@postgres/app'
      REDIS_URL: 'redis://redis'
    volumes:
      - data:/app/data
    # The two times add up, so that Docker waits longer than the app takes to stop.
    stop_grace_period: '${SHUTDOWN_SECONDS:-25}s5s'
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_started
    healthcheck:
      test:
        - CMD
        - node
        - --eval
        - >-
          fetch('http://127.0.0.1:3000' + path.join('/', process.env.BASE_PATH ?? '', 'health/ready'))
          .then(({ ok }) => process.exit(Number(!ok)))
      interval: 10s
      start_period: 60s
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: app
      POSTGRES_PASSWORD: '${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}'
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username app
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    command: redis-server --appendonly yes --maxmemory-policy noeviction
    volumes:
      - redis:/data
    restart: unless-stopped

volumes:
  data:
  postgres:
  redis:
