package dev.satsuma.examples.jakartaee;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** A row of the price list. */
@Entity
public class Item {
  @Id private String name = "";
  private int cents;

  protected Item() {}

  public Item(String name, int cents) {
    this.name = name;
    this.cents = cents;
  }

  public String name() {
    return name;
  }

  public int cents() {
    return cents;
  }
}
