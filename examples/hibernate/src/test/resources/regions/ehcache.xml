<config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
  <service>
    <jsr107:defaults default-template="region"/>
  </service>
  <cache-template name="region">
    <expiry><ttl unit="minutes">10</ttl></expiry>
    <heap>100</heap>
  </cache-template>
  <cache alias="dev.satsuma.examples.hibernate.Book" uses-template="region">
    <heap>2</heap>
  </cache>
</config>
