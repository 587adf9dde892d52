package dev.satsuma.benchmarks.workload;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;

/** A typical entity. It and its lines are mutable, so a copier can share neither. */
@SuppressWarnings({"JavaUtilDate", "serial"})
final class Order implements Serializable {
  long id;
  String customer;
  Date placed;
  List<Line> lines = new ArrayList<>();

  Order(long id) {
    this.id = id;
    this.customer = "customer-" + id;
    this.placed = new Date(1_700_000_000_000L + id);
    for (int i = 1; i <= 3; i++) {
      lines.add(new Line("product-" + (id + i), i, BigDecimal.valueOf(1999 + id * i, 2)));
    }
  }

  static final class Line implements Serializable {
    String product;
    int quantity;
    BigDecimal price;

    Line(String product, int quantity, BigDecimal price) {
      this.product = product;
      this.quantity = quantity;
      this.price = price;
    }
  }
}
