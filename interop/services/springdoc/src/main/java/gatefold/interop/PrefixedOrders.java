package gatefold.interop;

import jakarta.servlet.http.HttpServletRequest;
import org.springframework.context.annotation.Profile;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Its paths have the gateway's prefixes. The last is for other services, and no route carries it. */
@Profile("prefixed")
@RestController
public class PrefixedOrders {
  @GetMapping({"/admin-api/order/page", "/app-api/order/list", "/rpc-api/order/get"})
  public Orders.Call read(HttpServletRequest request) {
    return new Orders.Call(request.getRequestURI());
  }
}
