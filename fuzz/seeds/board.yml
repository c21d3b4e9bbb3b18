--outcomes retry=two-one,first=one --total n --rewards 0,60,100 --cost usd --spread 20% --where usd>0 and day>=2024-01-01
- &a {model: a, n: 20, one: 2, two: 8, usd: 1, day: 2024-03-01}
- <<: *a
  model: 'b'
  two: 15
  usd: 4.5
  note: |
    text
