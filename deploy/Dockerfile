# An image with nothing in it but a static amoebot. Build from the repository's root:
#   docker build -f deploy/Dockerfile -t amoebot .                     compiles it
#   docker build -f deploy/Dockerfile -t amoebot --target prebuilt .   takes deploy/amoebot

FROM scratch AS empty
# A new volume takes its owner from this folder, and there is no shell here to make one.
COPY --chown=65532:65532 deploy/data /data
WORKDIR /data
USER 65532:65532
ENTRYPOINT ["/amoebot"]

# The binary must be static, and from glibc 2.34 or later to look up the broker's name.
# Before `compiler`, since a builder without BuildKit runs every stage up to its target.
FROM empty AS prebuilt
COPY deploy/amoebot /amoebot

FROM rust:1.95 AS compiler
WORKDIR /source
COPY . .
RUN RUSTFLAGS="-C target-feature=+crt-static" cargo build --release --locked --target host-tuple \
    && cp target/*/release/amoebot /amoebot

FROM empty AS compiled
COPY --from=compiler /amoebot /amoebot
