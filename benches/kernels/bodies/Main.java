public class Main {
    static final int N = 8;

    static class Body {
        double x, y, vx, vy, mass;
    }

    static Body[] bodies = new Body[N];

    static void advance(double dt) {
        for (int i = 0; i < N; i++) {
            Body a = bodies[i];
            for (int j = i + 1; j < N; j++) {
                Body b = bodies[j];
                double dx = a.x - b.x;
                double dy = a.y - b.y;
                double square = dx * dx + dy * dy + 0.01;
                double pull = dt / (square * Math.sqrt(square));
                a.vx -= dx * b.mass * pull;
                a.vy -= dy * b.mass * pull;
                b.vx += dx * a.mass * pull;
                b.vy += dy * a.mass * pull;
            }
            a.x += dt * a.vx;
            a.y += dt * a.vy;
        }
    }

    public static void main(String[] args) {
        for (int i = 0; i < N; i++) {
            bodies[i] = new Body();
            bodies[i].x = i;
            bodies[i].y = i * i % 5;
            bodies[i].mass = 1 + i % 3;
        }
        for (int step = 0; step < 4000000; step++) advance(0.0001);
        System.out.println((int)(bodies[0].x * 1000));
    }
}
