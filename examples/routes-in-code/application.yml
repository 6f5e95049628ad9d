# Routes in code beside routes in the file. Run it with:
#   npm start -- -c examples/routes-in-code/application.yml
backend.url: http://localhost:8081

gatefold:
  plugins:
    - ./routes.js

spring:
  cloud:
    gateway:
      routes:
        - id: status
          uri: ${backend.url}
          predicates:
            - Path=/status/**

resilience4j:
  timelimiter:
    configs:
      default:
        timeout-duration: 2s
