Balisverk code file: 1
File Name: Hil_001.il
Group: FS Hil 21
System: ATC
Coder: JGN30104
IL Name: FS( ) Hil 21
T1: 900
T2: 3400
Tmin: 180
Tmax: 820
Phase timing: 100
Telegram Length: 64
Input configuration: 1=Flash, 2=Flash, 3=Flash, 4=- - off - -, 5=- - off - -, 6=- - off - -, 7=- - off - -, 8=- - off - -, 9=- - off - -, 10=- - off - -, 11=- - off - -, 12=- - off - -
Number of balises: 2

Balis Name: A
Channel Number: 1
Balise Default Telegram: 4,14,0
Error Telegram 1: 4,14,0
Error Telegram 2: 4,14,0
Error Telegram 3: 4,14,0
Error Telegram 4: 4,14,0
Aspect: Vänta stopp
Inputs: 1=Flash, 2=- - off - -, 3=- - off - -
Telegram: 4,14,0
Aspect: Vänta kör 40
Inputs: 1=Flash, 2=Flash, 3=- - off - -
Telegram: 4,14,1
Aspect: Vänta kör 80
Inputs: 1=- - off - -, 2=- - off - -, 3=Flash
Telegram: 4,14,12

Balis Name: B
Channel Number: 0
Balise Default Telegram: 9,4,12

SHA-256: bda09aafa1e7956301f67891ebd7f57245b01f6f11c60f2fda1dea7f33d69973
