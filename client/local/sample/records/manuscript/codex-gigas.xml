<manuscript>
  <title type="main">Codex Gigas</title>
  <title type="alternative">The Devil's Bible</title>
  <title type="alternative">Djävulsbibeln</title>
  <library>National Library of Sweden</library>
  <shelfmark>A 148</shelfmark>
  <date>Early 13th century</date>
  <origin>Bohemia</origin>
  <language>lat</language>
  <person role="fmo"><name>Rudolf II</name><dates>1552-1612</dates></person>
  <summary>The Bible, with works by Josephus, Isidore of Seville and Cosmas of Prague. Swedish troops took it from Prague in 1648.</summary>
  <physicalDescription>
    <support>parchment</support>
    <leaves>310</leaves>
    <decoration>A full-page picture of the Devil</decoration>
  </physicalDescription>
</manuscript>
