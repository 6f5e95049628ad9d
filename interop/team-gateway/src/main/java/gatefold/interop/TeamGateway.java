package gatefold.interop;

import static org.springframework.cloud.gateway.support.ServerWebExchangeUtils.addOriginalRequestUrl;

import java.util.List;
import java.util.Map;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cloud.gateway.filter.GatewayFilter;
import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.cloud.gateway.filter.factory.AbstractGatewayFilterFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import reactor.core.publisher.Mono;

/** A gateway whose behaviour its configuration does not tell, because much of it is Java. */
@SpringBootApplication
@RestController
public class TeamGateway {
  public static void main(String[] args) {
    SpringApplication.run(TeamGateway.class, args);
  }

  @GetMapping("/swagger-resources")
  List<Map<String, String>> documents() {
    return List.of(
        Map.of("name", "orders", "location", "/shop/v3/api-docs", "swaggerVersion", "3.0"),
        Map.of("name", "users", "location", "/people/v2/api-docs", "swaggerVersion", "2.0"));
  }

  /** Every route takes a token, for its documents too. */
  @Bean
  GlobalFilter requireToken() {
    return new Early(-100, (exchange, chain) ->
        List.of("Bearer reader", "Bearer operator").contains(tokenOf(exchange))
            ? chain.filter(exchange)
            : refuse(exchange, HttpStatus.UNAUTHORIZED));
  }

  @Bean
  GlobalFilter stripPeople() {
    return new Early(10, (exchange, chain) -> {
      var request = exchange.getRequest();
      String path = request.getURI().getRawPath();
      if (!path.startsWith("/people/")) return chain.filter(exchange);
      addOriginalRequestUrl(exchange, request.getURI());
      var stripped = request.mutate().path(path.substring("/people".length())).build();
      return chain.filter(exchange.mutate().request(stripped).build());
    });
  }

  @Bean
  WebFilter guardActuator() {
    return (exchange, chain) ->
        exchange.getRequest().getPath().value().startsWith("/actuator") && !tokenOf(exchange).equals("Bearer operator")
            ? refuse(exchange, HttpStatus.FORBIDDEN)
            : chain.filter(exchange);
  }

  @Component
  static class StampGatewayFilterFactory extends AbstractGatewayFilterFactory<Object> {
    @Override
    public GatewayFilter apply(Object config) {
      return (exchange, chain) -> {
        exchange.getResponse().getHeaders().set("X-Stamp", "java");
        return chain.filter(exchange);
      };
    }
  }

  private record Early(int order, GlobalFilter body) implements GlobalFilter, Ordered {
    @Override
    public Mono<Void> filter(ServerWebExchange exchange, GatewayFilterChain chain) {
      return body.filter(exchange, chain);
    }

    @Override
    public int getOrder() {
      return order;
    }
  }

  private static String tokenOf(ServerWebExchange exchange) {
    return String.valueOf(exchange.getRequest().getHeaders().getFirst("Authorization"));
  }

  private static Mono<Void> refuse(ServerWebExchange exchange, HttpStatus status) {
    exchange.getResponse().setStatusCode(status);
    return exchange.getResponse().setComplete();
  }
}
