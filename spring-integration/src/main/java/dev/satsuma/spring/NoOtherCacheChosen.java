package dev.satsuma.spring;

import java.util.List;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Matches unless the application's properties choose one of Boot's own kinds of cache. */
final class NoOtherCacheChosen extends SpringBootCondition {
  @Override
  public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata unused) {
    Environment environment = context.getEnvironment();
    String type = environment.getProperty("spring.cache.type", "").strip();
    if (type.equalsIgnoreCase("caffeine")
        && !ClassUtils.isPresent(
            "com.github.benmanes.caffeine.cache.Caffeine", context.getClassLoader())) {
      return ConditionOutcome.match("Satsuma stands in for Caffeine, which is not there");
    }
    for (String property :
        List.of(
            "spring.cache.type", "spring.cache.jcache.config", "spring.cache.jcache.provider")) {
      if (StringUtils.hasText(environment.getProperty(property))) {
        return ConditionOutcome.noMatch(property + " chooses one of Spring Boot's cache managers");
      }
    }
    return ConditionOutcome.match("no property chooses another cache manager");
  }
}
