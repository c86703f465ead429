<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.jbtrfs</groupId>
    <artifactId>jbtrfs</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>jobs</artifactId>
  <description>Nightly runs, their configuration, state and status.</description>

  <dependencies>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>btrfs-model</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>linux</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>settings</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>endpoint</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>replication</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.tomlj</groupId>
      <artifactId>tomlj</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
  </dependencies>
</project>
