import { load } from './load.js';

const config = { 'src/main/resources/application.yml': 'server.port: 80' };
const found = async (files, options) =>
  (await load(files, options)).problems.map(
    ({ file, line, message }) => `${file}:${line} ${message.split(/ in (Java|Kotlin),/)[0]}`,
  );

const java = `package shop;
import jakarta.servlet.Filter;
/** Once was: class Old implements GlobalFilter { */
@Configuration
public class Edge {
  static class Login
      implements Ordered, org.springframework.cloud.gateway.filter.GlobalFilter {}
  static class Audit implements Filter {}
  @Bean(name = "chain") @Order(-1)
  SecurityWebFilterChain chain(ServerHttpSecurity http) throws Exception { return http.build(); }
  @Bean
  public SaReactorFilter saFilter() { return new SaReactorFilter(); }
  @Bean public RouteLocator routes(@Value("\${a:{}}") String a, RouteLocatorBuilder builder) { return null; }
  @Bean public RouterFunction<ServerResponse> captcha() { return null; }
  @Bean public Provider provider(RouteLocator routes) { return new Provider(routes); }
  record Provider(RouteLocator routes) implements Supplier<WebFilter> {}
  class Named extends AbstractGatewayFilterFactory<Object> { private GlobalFilter inner; }
  String text = "class Quoted implements WebFilter {";
}`;

const kotlin = `package shop
class Docs(private val routes: RouteLocator)
@Component
class Tenant(private val store: Store) : WebFilter, Ordered {
}
class Beans {
  @Bean
  fun routes(builder: RouteLocatorBuilder) = builder.routes { }
  @Bean
  open fun stamp(): GlobalFilter = GlobalFilter { exchange, chain -> chain.filter(exchange) }
}`;

test('names each filter, chain and locator in Java, and nothing that only uses or mentions one', async () => {
  const file = 'src/main/java/shop/Edge.java';
  expect(await found({ ...config, [file]: java, 'src/test/java/Fake.java': java })).toEqual([
    `${file}:6 Login is a global filter`,
    `${file}:8 Audit is a web filter`,
    `${file}:9 chain() is a security chain`,
    `${file}:11 saFilter() is a Sa-Token filter`,
    `${file}:13 routes() is a route locator`,
    `${file}:14 captcha() is a router function`,
  ]);
});

test('and in Kotlin', async () => {
  const file = 'src/main/kotlin/Beans.kt';
  expect(await found({ ...config, [file]: kotlin })).toEqual([
    `${file}:4 Tenant is a web filter`,
    `${file}:7 routes() is a route locator`,
    `${file}:9 stamp() is a global filter`,
  ]);
});

test.each([
  ['edge/src/main/resources/config/application.yml', 'edge/src/main/java/Auth.java', 1],
  ['edge/target/classes/application.yml', 'edge/src/main/java/Auth.java', 1],
  ['edge/application.yml', 'edge/src/main/java/a/b/Auth.java', 1],
  ['edge/application.yml', 'edge/Auth.java', 1],
  ['edge/src/main/resources/application.yml', 'orders/src/main/java/Auth.java', 0],
])('for %s, the filter in %s gives %i warning', async (file, source, count) => {
  const files = { [file]: 'server.port: 80', [source]: 'class Auth implements GlobalFilter {}' };
  expect(await found(files, { files: [file] })).toHaveLength(count);
});

test("warns of Sa-Token's keys once, and points to the hub", async () => {
  const { problems } = await load('server.port: 80\nsa-token:\n  token-name: Authorization\n  timeout: 60');
  expect(problems).toMatchObject([
    {
      severity: 'warning',
      line: 3,
      message: expect.stringMatching(/^sa-token.token-name is set.*gatefold hub URL/),
    },
  ]);
});
