<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.luxd</groupId>
    <artifactId>luxd-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>link-format</artifactId>
  <description>CoRE Link Format (RFC 6690): model, parser, encoder and query filter</description>

  <dependencies>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
