# What compose.yaml and cluster.yaml share.

services:
  relay:
    image: abeam
    pull_policy: build
    build:
      context: ${ABEAM_SOURCE:-../..}
      dockerfile: deploy/docker/Dockerfile
    restart: unless-stopped
    environment:
      ABEAM_PUBLIC_URL: ${ABEAM_PUBLIC_URL:?set it in .env}
      ABEAM_ADMIN_PASSWORD: ${ABEAM_ADMIN_PASSWORD:?set it in .env}
      ABEAM_CLIENT_IP_HEADER: X-Forwarded-For
      ABEAM_KEEP_TRACKS_DAYS:
    # The relay takes up to 8 s to finish what is in hand.
    stop_grace_period: 15s
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    ulimits:
      nofile: 524288

  mongo:
    image: mongo:8.0
    restart: unless-stopped
    stop_grace_period: 1m
    ulimits:
      nofile: 64000

  nginx:
    image: nginx:stable
    restart: unless-stopped
    ports: ["443:443"]
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
      - ../nginx/abeam.conf:/etc/nginx/abeam.conf:ro
      - ./tls:/etc/abeam/tls:ro
    ulimits:
      nofile: 524288
