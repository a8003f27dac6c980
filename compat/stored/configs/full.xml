<?xml version="1.0" encoding="utf-8"?>
<config>
  <ariba>
    <spovnet_name>orchard</spovnet_name>
    <node_name>zoë &amp; co</node_name>
    <listen_on>
      <endpoint><category>TCPIP</category><addr>::</addr><port>7100</port></endpoint>
      <endpoint category="UDPIP" addr="192.0.2.7" port="7100"/>
    </listen_on>
    <!-- A list is any run of elements. -->
    <bootstrap>
      <direct><member>gate.example:7100</member></direct>
      <broadcast>true</broadcast>
      <cache_file>members.json</cache_file>
    </bootstrap>
    <overlay>chord</overlay>
    <secret_file>orchard.secret</secret_file>
    <relay enabled="false"/>
    <limits><max_links>30</max_links></limits>
  </ariba>
  <press><batch>12</batch><fruit>apple</fruit><fruit>pear</fruit></press>
</config>
