<config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
  <service>
    <jsr107:defaults default-template="brief"/>
  </service>
  <cache-template name="brief">
    <expiry><ttl unit="minutes">10</ttl></expiry>
    <heap>1000</heap>
  </cache-template>
  <cache alias="prices" uses-template="brief">
    <heap>10</heap>
  </cache>
</config>
