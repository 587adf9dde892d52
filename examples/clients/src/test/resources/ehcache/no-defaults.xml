<eh:config xmlns:eh="http://www.ehcache.org/v3">
  <eh:cache-template name="default"><eh:heap>7</eh:heap></eh:cache-template>
  <eh:cache alias="seconds">
    <eh:expiry><eh:ttl>${java.specification.version}</eh:ttl></eh:expiry>
    <eh:heap>300</eh:heap>
  </eh:cache>
  <eh:cache alias="tiered">
    <eh:key-type>java.lang.String</eh:key-type>
    <eh:value-type>java.util.ArrayList</eh:value-type>
    <eh:resources>
      <eh:heap>50</eh:heap>
      <eh:offheap unit="MB">1</eh:offheap>
    </eh:resources>
  </eh:cache>
  <eh:cache alias="inBytes"><eh:heap unit="kB">640</eh:heap></eh:cache>
</eh:config>
