int gcd(int a, int b) { return b == 0 ? a : gcd(b, a % b); }
int sum(int a[], int n) { return n == 0 ? 0 : a[n - 1] + sum(a, n - 1); }
