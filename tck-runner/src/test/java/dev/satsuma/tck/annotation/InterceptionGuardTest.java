package dev.satsuma.tck.annotation;

import static org.assertj.core.api.Assertions.assertThat;

import domain.Blog;
import java.util.ServiceLoader;
import javax.cache.CacheManager;
import javax.cache.annotation.BeanProvider;
import manager.BlogManager;
import manager.ClassLevelCacheConfigBlogManagerImpl;
import org.jsr107.tck.annotation.AbstractInterceptionTest;
import org.junit.Test;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.Statement;

/** The TCK's annotation tests pass without running if it cannot load a {@link BeanProvider}. */
public class InterceptionGuardTest {
  @Test
  public void theTcksOwnRuleLetsAnnotationTestsRun() throws Exception {
    var body =
        new Statement() {
          @Override
          public void evaluate() {}
        };
    var test = new FrameworkMethod(getClass().getMethod("aBeanOfTheTckIsCachedBySatsuma"));
    assertThat(new AbstractInterceptionTest().rule.apply(body, test, this)).isSameAs(body);
  }

  @Test
  public void aBeanOfTheTckIsCachedBySatsuma() {
    BeanProvider beans = ServiceLoader.load(BeanProvider.class).findFirst().orElseThrow();
    BlogManager blogs = beans.getBeanByType(ClassLevelCacheConfigBlogManagerImpl.class);
    blogs.createEntry(new Blog("guard", "body"));
    blogs.getEntryCached("guard");
    blogs.clearEntry("guard");

    assertThat(blogs.getEntryRaw("guard")).isNull();
    assertThat(blogs.getEntryCached("guard").getBody()).isEqualTo("body");
    assertThat(beans.getBeanByType(CacheManager.class).getCachingProvider().getClass().getName())
        .isEqualTo("dev.satsuma.jcache.SatsumaCachingProvider");
  }
}
