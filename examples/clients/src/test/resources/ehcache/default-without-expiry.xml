<config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
  <service>
    <jsr107:defaults default-template="sized" enable-statistics="false" enable-management="true">
      <jsr107:cache name="assigned" template="shared"/>
    </jsr107:defaults>
  </service>
  <cache-template name="sized"><heap>64</heap></cache-template>
  <cache-template name="shared">
    <key-type copier="org.ehcache.impl.copy.IdentityCopier">java.lang.Object</key-type>
    <value-type copier="org.ehcache.impl.copy.IdentityCopier">java.lang.Object</value-type>
    <expiry><tti unit="millis">90000</tti></expiry>
  </cache-template>
  <cache alias="declared"><heap>3</heap></cache>
</config>
