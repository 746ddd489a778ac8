# Two instances on PostgreSQL and Redis, at ports 3000 and 3001. Put a load balancer with HTTPS in front of them.
# Add POSTGRES_PASSWORD (letters and digits) to .env, then: docker compose up --build
services:
  app:
    build: .
    deploy:
      replicas: 2
    ports:
      - '127.0.0.1:3000-3001:3000'
    environment:
      APP_SECRET: '${APP_SECRET:?Set APP_SECRET in .env}'
      DATABASE_URL: 'postgres://app:${POSTGRES_PASSWORD}@postgres/app'
      REDIS_URL: 'redis://redis'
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
        - fetch('http://127.0.0.1:3000/health/ready').then(({ ok }) => process.exit(Number(!ok)))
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
    volumes:
      - redis:/data
    restart: unless-stopped

volumes:
  postgres:
  redis:
