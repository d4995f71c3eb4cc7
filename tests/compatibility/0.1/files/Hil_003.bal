Balisverk code file: 1
File Name: Hil_003.bal
Group: HS Hil 31
System: ATC
Coder: OCS950
Balise group name: HS( ) Hil 31
Number of balises: 2

Balis Name: A
Channel Number: -
Balise Default Telegram: 4,0,0
Aspect: Stopp
Interlocking Telegram: 4,0,0
Aspect: Kör 80
Interlocking Telegram: 4,12,14

Balis Name: B
Channel Number: 0
Balise Default Telegram: 9,7,14

SHA-256: 5b0fe0d862a8aa668ad4ec775e4081c6b6db942a48a2095e3dbfe2d55df2c2a3
