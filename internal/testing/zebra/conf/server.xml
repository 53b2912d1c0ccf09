<yazgfs>
  <listen id="loopback">tcp:127.0.0.1:PORT</listen>
  <server listenref="loopback">
    <config>zebra.cfg</config>
    <cql2rpn>cql.properties</cql2rpn>
    <explain xmlns="http://explain.z3950.org/dtd/2.0/">
      <databaseInfo><title>Zebra</title></databaseInfo>
      <indexInfo>
        <index><map><name set="dc">title</name></map></index>
        <index><map><name set="dc">creator</name></map></index>
        <index><map><name set="bath">isbn</name></map></index>
        <index><map><name set="rec">id</name></map></index>
      </indexInfo>
      <schemaInfo><schema name="marcxml"/></schemaInfo>
    </explain>
  </server>
</yazgfs>
