# docker build -t luxd .
# docker run -d --device /dev/i2c-1 --group-add "$(stat -c %g /dev/i2c-1)" \
#   -p 5683:5683/udp -p 8683:8683 -v luxd:/var/lib/luxd luxd
# docs/install.md has the rest.

# JDK 17 or later with Maven.
ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
# Java 17 or later with bash, on glibc: diozero's native library has no musl build.
ARG RUNTIME_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet -Djar-only package

FROM ${RUNTIME_IMAGE}
COPY --from=build /src/server/target/luxd.jar /src/config/jvm.options /src/packaging/run /src/packaging/train /usr/lib/luxd/
COPY packaging/container.yaml /etc/luxd/luxd.yaml
RUN chmod -R a+rX /usr/lib/luxd /etc/luxd \
 && ln -s /usr/lib/luxd/run /usr/bin/luxd \
 && useradd --uid 5683 --user-group --no-create-home --home-dir /var/lib/luxd --shell /usr/sbin/nologin luxd \
 && install -d -o luxd -g luxd -m 750 /var/lib/luxd \
 && /usr/lib/luxd/train

USER 5683:5683
# Makes /var/lib/luxd the default state-dir.
ENV XDG_STATE_HOME=/var/lib
VOLUME /var/lib/luxd
EXPOSE 5683/udp 5684/udp 8683/tcp
# Through bash, since not every Java image has curl.
HEALTHCHECK --start-period=30s --timeout=5s CMD ["bash", "-c", \
  "exec 3<>/dev/tcp/127.0.0.1/8683 && printf 'GET /healthz HTTP/1.0\\r\\nHost: localhost:8683\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
ENTRYPOINT ["luxd"]
CMD ["serve", "--config", "/etc/luxd/luxd.yaml"]
