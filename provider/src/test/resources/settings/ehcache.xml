<?xml version="1.0" encoding="UTF-8"?>
<config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
  <service>
    <jsr107:defaults default-template="base" enable-statistics="true">
      <jsr107:cache name="assigned" template="small"/>
    </jsr107:defaults>
  </service>
  <cache-template name="base">
    <expiry><ttl>600</ttl></expiry>
    <heap>1000</heap>
  </cache-template>
  <cache-template name="small"><heap unit="entries">5</heap></cache-template>
  <cache alias="Bücher" uses-template="base">
    <value-type>byte[]</value-type>
    <expiry><tti unit="hours">2</tti></expiry>
    <jsr107:mbeans enable-statistics="false"/>
  </cache>
  <cache alias="big">
    <expiry><none/></expiry>
    <resources><offheap unit="MB">2</offheap><disk unit="MB">10</disk></resources>
  </cache>
</config>
