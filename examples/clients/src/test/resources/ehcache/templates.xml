<config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
  <service>
    <jsr107:defaults default-template="base" enable-statistics="true">
      <jsr107:cache name="assigned" template="small"/>
    </jsr107:defaults>
  </service>
  <cache-template name="base">
    <expiry><ttl unit="minutes">10</ttl></expiry>
    <resources><heap unit="entries">1000</heap></resources>
  </cache-template>
  <cache-template name="small">
    <heap>5</heap>
    <jsr107:mbeans enable-management="true"/>
  </cache-template>
  <cache alias="inherits" uses-template="base"/>
  <cache alias="overrides" uses-template="base">
    <heap>20</heap>
    <jsr107:mbeans enable-statistics="false"/>
  </cache>
  <cache alias="idle" uses-template="base">
    <expiry><tti unit="hours">2</tti></expiry>
  </cache>
  <cache alias="eternal" uses-template="base">
    <expiry><none/></expiry>
  </cache>
  <cache alias="typed" uses-template="small">
    <key-type>java.lang.String</key-type>
    <value-type>java.util.ArrayList</value-type>
  </cache>
  <cache alias="copied" uses-template="base">
    <value-type copier="org.ehcache.impl.copy.SerializingCopier">java.util.ArrayList</value-type>
  </cache>
</config>
