# A handler in the gateway that calls two services by name and joins their replies. Run it with:
#   npm start -- -c examples/joined-reply/application.yml
gatefold:
  plugins:
    - ./combined.js

# A registry would do as well as this fixed list.
spring:
  cloud:
    discovery:
      client:
        simple:
          instances:
            book-service:
              - uri: ${books.url:http://localhost:8081}
            rating-service:
              - uri: ${ratings.url:http://localhost:8082}
