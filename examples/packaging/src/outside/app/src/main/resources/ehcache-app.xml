<config xmlns="http://www.ehcache.org/v3">
  <cache alias="old"><heap>7</heap></cache>
</config>
