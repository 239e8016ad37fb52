# The relay and the app for browsers. From the top of a checkout:
#   docker build --file deploy/docker/Dockerfile --tag abeam .

FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/source/target \
    archive=$(deploy/package --no-default-features) \
    && mkdir /opt/abeam \
    && tar --extract --file "$archive" --strip-components 1 --directory /opt/abeam

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -r /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /var/lib/abeam abeam \
    && install --directory --owner abeam --group abeam --mode 700 /var/lib/abeam
COPY --from=build /opt/abeam /opt/abeam
ENV PATH=/opt/abeam:$PATH ABEAM_LISTEN=0.0.0.0:8470
USER 10001
# Where the SQLite file goes, unless ABEAM_STORE names another store.
WORKDIR /var/lib/abeam
EXPOSE 8470
ENTRYPOINT ["abeam"]
CMD ["relay"]
