<?xml version="1.0" encoding="UTF-8"?>
<ehcache xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="ehcache.xsd"
         updateCheck="false">
  <diskStore path="${not.set}/caches"/>
  <defaultCache maxElementsInMemory="1000" eternal="false" timeToLiveSeconds="120" overflowToDisk="false"/>
  <cache name="Bücher" maxEntriesLocalHeap="500" timeToIdleSeconds="300" timeToLiveSeconds="600"
         memoryStoreEvictionPolicy="LFU" copyOnRead="true"/>
  <cache name="large" maxBytesLocalHeap="32M" eternal="true"/>
</ehcache>
