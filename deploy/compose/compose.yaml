# One run: a broker, $WORKERS workers, and the recording on a volume. See docs/deploy.md.

x-amoebot: &amoebot
  build:
    context: ../..
    dockerfile: deploy/Dockerfile
    target: ${STAGE:-compiled}
  environment:
    AMOEBOT_TOKEN: ${AMOEBOT_TOKEN:?set it to a random secret}
    RUST_LOG: ${RUST_LOG:-warn}
  # The state of a worker's particles dies with it, so the broker would refuse it a second time.
  restart: "no"
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  broker:
    <<: *amoebot
    command: >-
      broker --listen 0.0.0.0:7654 --workers ${WORKERS:-3} --record /data/trace.jsonl
      ${SCENARIO:-/scenarios/three-faults.toml}
    volumes:
      - recordings:/data
      - ../../scenarios:/scenarios:ro

  worker:
    <<: *amoebot
    command: worker --connect broker:7654
    deploy:
      replicas: ${WORKERS:-3}

networks:
  default:
    # A run needs nothing from outside, so its network leads nowhere.
    internal: true

volumes:
  recordings:
