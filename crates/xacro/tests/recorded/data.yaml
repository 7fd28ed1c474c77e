"off": no
"on": On
octal: 010
text: 1e3
exp: 1.5e+2
row: [3, -1, !degrees 90]
