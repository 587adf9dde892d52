<ehcache name="entries" updateCheck="false">
  <diskStore path="target/ehcache2"/>
  <defaultCache maxElementsInMemory="70" timeToLiveSeconds="120"/>
  <cache name="inheritsNothing" maxEntriesLocalHeap="10"/>
  <cache name="oldNames" maxElementsInMemory="20" eternal="false" timeToIdleSeconds="30" overflowToDisk="false"/>
  <cache name="oldNameLast" maxEntriesLocalHeap="20" maxElementsInMemory="30"/>
  <cache name="newNameLast" maxElementsInMemory="30" maxEntriesLocalHeap="20"/>
  <cache name="zeros" maxEntriesLocalHeap="0" timeToLiveSeconds="0" timeToIdleSeconds="0"/>
  <cache name="eternalFirst" maxEntriesLocalHeap="5" eternal="true" timeToLiveSeconds="9"/>
  <cache name="eternalLast" maxEntriesLocalHeap="5" timeToIdleSeconds="9" eternal="true"/>
  <cache name="idleAndLive" maxEntriesLocalHeap="5" timeToIdleSeconds="300" timeToLiveSeconds="600"/>
  <cache name="idleOverLive" maxEntriesLocalHeap="5" timeToIdleSeconds="900" timeToLiveSeconds="600"/>
  <cache name="frequent" maxEntriesLocalHeap="40" memoryStoreEvictionPolicy="LFU"/>
  <cache name="copied" maxEntriesLocalHeap="5" copyOnRead="true" copyOnWrite="true"/>
  <cache name="pinned" maxEntriesLocalHeap="5"><pinning store="inCache"/></cache>
  <cache name="diskNotUsed" maxEntriesLocalHeap="5" maxEntriesLocalDisk="1000"/>
  <cache name="noPersistence" maxEntriesLocalHeap="5"><persistence strategy="none"/></cache>
  <cache name="overflows" maxElementsInMemory="5" overflowToDisk="true" maxElementsOnDisk="1000"/>
  <cache name="swaps" maxEntriesLocalHeap="5"><persistence strategy="localTempSwap"/></cache>
  <cache name="persistent" maxEntriesLocalHeap="5" diskPersistent="true"/>
  <cache name="diskBytes" maxEntriesLocalHeap="5" maxBytesLocalDisk="2m"/>
  <cache name="heapBytes" maxBytesLocalHeap="2M" timeToLiveSeconds="${java.specification.version}"/>
</ehcache>
