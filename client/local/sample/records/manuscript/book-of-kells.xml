<manuscript>
  <title type="main">Book of Kells</title>
  <title type="alternative">Leabhar Cheanannais</title>
  <library>Trinity College Dublin</library>
  <shelfmark>MS 58</shelfmark>
  <date>About 800</date>
  <origin>Perhaps Iona or Kells</origin>
  <language>lat</language>
  <person role="dnr"><name>Jones, Henry</name></person>
  <summary>The four Gospels. Kept for centuries at Kells in County Meath, and in Dublin since the seventeenth century.</summary>
  <physicalDescription>
    <support>parchment</support>
    <leaves>340</leaves>
    <decoration>Full-page pictures and interlaced initials</decoration>
  </physicalDescription>
</manuscript>
