<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.jbtrfs</groupId>
    <artifactId>jbtrfs</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>btrfs-image</artifactId>
  <description>Volumes, snapshots and drafts on an unmounted image or device.</description>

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
      <groupId>at.yawk.lz4</groupId>
      <artifactId>lz4-java</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
    </dependency>
  </dependencies>
</project>
