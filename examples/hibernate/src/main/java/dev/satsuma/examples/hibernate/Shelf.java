package dev.satsuma.examples.hibernate;

import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** An entity whose collection has a cache region of its own. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
public class Shelf {
  @Id long id;

  @OneToMany(cascade = CascadeType.ALL)
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  Set<Book> books = new HashSet<>();
}
