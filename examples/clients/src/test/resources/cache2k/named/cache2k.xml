<cache2k>
  <version>1.0</version>
  <defaultManagerName>shop</defaultManagerName>
  <ignoreMissingCacheConfiguration>true</ignoreMissingCacheConfiguration>
  <caches>
    <cache><name>books</name><expireAfterWrite>90000</expireAfterWrite></cache>
  </caches>
</cache2k>
