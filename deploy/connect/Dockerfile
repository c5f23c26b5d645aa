# Kafka Connect with Debezium's PostgreSQL source and JDBC sink, for the Compose profile `erp`.
FROM maven:3.9-eclipse-temurin-17 AS plugins
WORKDIR /src
COPY pom.xml settings.xml ./
RUN for plugin in postgres jdbc; do \
        mvn -q -B -s settings.xml -P$plugin dependency:copy-dependencies \
            -DoutputDirectory=/plugins/$plugin || exit 1; \
    done

FROM apache/kafka:4.1.1
COPY --from=plugins /plugins /opt/connect/plugins
