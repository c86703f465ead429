<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.jbtrfs</groupId>
    <artifactId>jbtrfs</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>integration-tests</artifactId>
  <description>The real launcher against the real kernel, stock btrfs, sshd and btrbk.</description>

  <properties>
    <!-- The optimising compiler costs short tests more than it gives. The soak and the benchmark leave it on. -->
    <jbtrfs.compiler>-XX:TieredStopAtLevel=1</jbtrfs.compiler>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>btrfs-image</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>transport</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- Only so that it is built first: the tests run it through bin/package. -->
    <dependency>
      <groupId>io.jbtrfs</groupId>
      <artifactId>packaging</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- S3Proxy runs as a process, since its Netty and Jackson are not ours. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>s3proxy</id>
            <phase>pre-integration-test</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.gaul</groupId>
                  <artifactId>s3proxy</artifactId>
                  <version>2.6.0</version>
                  <classifier>jar-with-dependencies</classifier>
                  <outputDirectory>${project.build.directory}</outputDirectory>
                  <destFileName>s3proxy.jar</destFileName>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <!-- The launcher runs the packaged jars, so these tests belong to `mvn verify` and not to `mvn test`. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- A kernel test spends much of its time waiting. -->
          <forkCount>2</forkCount>
          <argLine>${test.java-options} ${jbtrfs.compiler}</argLine>
          <environmentVariables>
            <JBTRFS_JAVA_OPTIONS>${jbtrfs.compiler}</JBTRFS_JAVA_OPTIONS>
            <LC_ALL>C.UTF-8</LC_ALL>
          </environmentVariables>
          <systemPropertyVariables>
            <jbtrfs.root>${project.basedir}/..</jbtrfs.root>
            <!-- On a busy machine, targets would otherwise overtake each other. The launcher keeps the real value. -->
            <jbtrfs.stallMillis>120000</jbtrfs.stallMillis>
            <jbtrfs.started>${maven.build.timestamp}</jbtrfs.started>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <id>default-test</id>
            <phase>integration-test</phase>
            <configuration>
              <excludedGroups>computing</excludedGroups>
            </configuration>
          </execution>
          <!-- These use every core, and run long enough to gain from the optimising compiler. -->
          <execution>
            <id>computing</id>
            <phase>integration-test</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>computing</groups>
              <forkCount>1</forkCount>
              <argLine>${test.java-options} -Xmn256m</argLine>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
