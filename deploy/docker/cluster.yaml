# Three relays on a replica set and NATS, behind nginx. Only port 443 is published.
# The settings are in .env.

x-member: &member
  extends: { file: services.yaml, service: mongo }
  # mongod takes the key only from a file that nobody else can read.
  entrypoint:
    - bash
    - -ec
    - |
      install --owner mongodb --mode 400 /dev/null /etc/mongo.key
      printenv MONGO_CLUSTER_KEY >/etc/mongo.key
      exec docker-entrypoint.sh mongod --replSet abeam --keyFile /etc/mongo.key --bind_ip_all
  environment: &key
    MONGO_CLUSTER_KEY: ${MONGO_CLUSTER_KEY:?set it in .env}
  networks: [inner]

services:
  nginx:
    extends: { file: services.yaml, service: nginx }
    depends_on: [relay]

  relay:
    extends: { file: services.yaml, service: relay }
    deploy:
      replicas: 3
    environment:
      ABEAM_STORE: mongodb://abeam:${MONGO_PASSWORD:?set it in .env}@mongo-1,mongo-2,mongo-3/abeam?replicaSet=abeam&authSource=admin
      ABEAM_NATS: nats://nats:4222
    networks: [default, inner]
    volumes: ["backups:/var/lib/abeam"]
    depends_on:
      nats: { condition: service_started }
      initiate: { condition: service_completed_successfully }

  # It asks for no password, so it must stay on the inner network.
  nats:
    image: nats:2
    restart: unless-stopped
    networks: [inner]

  # The user is made on this member, and the others copy it.
  mongo-1:
    <<: *member
    environment:
      <<: *key
      MONGO_INITDB_ROOT_USERNAME: abeam
      MONGO_INITDB_ROOT_PASSWORD: ${MONGO_PASSWORD:?set it in .env}
    volumes: ["mongo-1:/data/db"]

  mongo-2:
    <<: *member
    volumes: ["mongo-2:/data/db"]

  mongo-3:
    <<: *member
    volumes: ["mongo-3:/data/db"]

  # Forms the replica set if there is none yet, and ends once it has a primary.
  initiate:
    image: mongo:8.0
    entrypoint:
      - bash
      - -c
      - for _ in {1..60}; do mongosh --nodb --quiet --eval "$$SCRIPT" && exit; sleep 2; done; exit 1
    environment:
      MONGO_PASSWORD: ${MONGO_PASSWORD:?set it in .env}
      SCRIPT: |
        const admin = connect("mongodb://mongo-1/admin?directConnection=true");
        admin.auth("abeam", process.env.MONGO_PASSWORD);
        if (!admin.hello().setName) {
          const members = [1, 2, 3].map((n) => ({ _id: n, host: "mongo-" + n + ":27017" }));
          admin.runCommand({ replSetInitiate: { _id: "abeam", members } });
        }
        quit(admin.hello().primary ? 0 : 1);
    networks: [inner]
    depends_on: [mongo-1, mongo-2, mongo-3]

networks:
  inner:
    internal: true

volumes:
  backups:
  mongo-1:
  mongo-2:
  mongo-3:
