package com.acme.app;

import java.io.Serializable;
import java.util.ArrayList;

final class Basket implements Serializable {
  private static final long serialVersionUID = 1;

  private final ArrayList<String> items = new ArrayList<>();

  Basket add(String item) {
    items.add(item);
    return this;
  }

  @Override
  public String toString() {
    return items.toString();
  }
}
