Balisverk code file: 1
File Name: Hil_004.bal
Group: HT Hil 14+000
System: ATC
Balise group name: HT( ) Hil 14+000
Number of balises: 2

Balis Name: A
Channel Number: 0
Balise Default Telegram: 7,2,2

Balis Name: B
Channel Number: 0
Balise Default Telegram: 7,1,6

SHA-256: 7dfa537d8a870c135834ae864706ed2f606097a657a32a481a07d87ffff048ca
