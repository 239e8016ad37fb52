# One relay on MongoDB, behind nginx. Only port 443 is published. The settings are in .env.

services:
  nginx:
    extends: { file: services.yaml, service: nginx }
    depends_on: [relay]

  relay:
    extends: { file: services.yaml, service: relay }
    environment:
      ABEAM_STORE: mongodb://abeam:${MONGO_PASSWORD:?set it in .env}@mongo/abeam?authSource=admin
    networks: [default, inner]
    volumes: ["backups:/var/lib/abeam"]
    depends_on: [mongo]

  mongo:
    extends: { file: services.yaml, service: mongo }
    environment:
      MONGO_INITDB_ROOT_USERNAME: abeam
      MONGO_INITDB_ROOT_PASSWORD: ${MONGO_PASSWORD:?set it in .env}
    networks: [inner]
    volumes: ["mongo:/data/db"]

networks:
  inner:
    internal: true

volumes:
  backups:
  mongo:
