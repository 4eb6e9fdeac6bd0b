-- Questions about integers and primes, each with a PARI/GP program that is run after `prelude`.
-- count and sum (of every coordinate of every solution, wrapping at 64 bits) are PARI's.
-- `language` marks those that need more than polynomials and powers.
return {
  prelude = "CN=0;CS=0;S(v)=CN++;CS+=vecsum(v);",
  { name = "twins_1e8", count = 440312, sum = 41205774636932,
    equations = { "q = p + 2" }, over = "primes", box = { 2, 100000000 },
    peer = "p=2;forprime(q=3,10^8,if(q==p+2,S([p,q]));p=q);" },
}
