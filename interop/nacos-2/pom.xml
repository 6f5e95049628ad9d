<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.springframework.boot</groupId>
    <artifactId>spring-boot-starter-parent</artifactId>
    <version>2.7.18</version>
    <relativePath/>
  </parent>
  <groupId>gatefold.interop</groupId>
  <artifactId>nacos-2</artifactId>
  <version>1</version>
  <description>Nacos 2, which has the v1 HTTP API. Alibaba publishes no server jars; these are a third party's build.</description>

  <properties>
    <java.version>17</java.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>group.springframework.nacos</groupId>
      <artifactId>nacos-config</artifactId>
      <version>2.3.2-OEM</version>
    </dependency>
    <dependency>
      <groupId>group.springframework.nacos</groupId>
      <artifactId>nacos-naming</artifactId>
      <version>2.3.2-OEM</version>
    </dependency>
    <dependency>
      <groupId>group.springframework.nacos</groupId>
      <artifactId>nacos-default-plugin-all</artifactId>
      <version>2.3.2-OEM</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-security</artifactId>
    </dependency>
  </dependencies>

  <build>
    <finalName>app</finalName>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
