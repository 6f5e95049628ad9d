package gatefold.interop;

import io.swagger.v3.oas.annotations.Operation;
import jakarta.servlet.http.HttpServletRequest;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.*;

@SpringBootApplication
@RestController
public class Orders {
  public record Order(String item, int quantity) {}

  public record Call(String path) {}

  public static void main(String[] args) {
    SpringApplication.run(Orders.class, args);
  }

  @Operation(summary = "List orders")
  @GetMapping("/orders")
  public Call list(HttpServletRequest request) {
    return new Call(request.getRequestURI());
  }

  @Operation(summary = "Get an order")
  @GetMapping("/orders/{id}")
  public Call get(@PathVariable long id, HttpServletRequest request) {
    return new Call(request.getRequestURI());
  }

  @Operation(summary = "Place an order")
  @PostMapping("/orders")
  public Call place(@RequestBody Order order, HttpServletRequest request) {
    return new Call(request.getRequestURI());
  }

  @Operation(summary = "Read the sales report")
  @GetMapping("/admin/report")
  public Call report(HttpServletRequest request) {
    return new Call(request.getRequestURI());
  }
}
