<cache2k>
  <ignoreMissingCacheConfiguration>true</ignoreMissingCacheConfiguration>
  <defaults><cache><eternal>true</eternal></cache></defaults>
  <caches>
    <cache><name>books</name><entryCapacity>1KiB</entryCapacity></cache>
  </caches>
</cache2k>
