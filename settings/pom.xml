<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.jbtrfs</groupId>
    <artifactId>jbtrfs</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>settings</artifactId>
  <description>What people type: sizes, durations, shell words, text files and near spellings.</description>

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
  </dependencies>
</project>
