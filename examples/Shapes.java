class Shapes {
    public static void main(String[] arguments) {
        System.out.println(new Drawing().total(4));
    }
}

class Shape {
    int size;

    public Shape resized(int newSize) {
        size = newSize;
        return this;
    }

    public int area() {
        return 0;
    }

    public boolean isLarger(Shape other) {
        return other.area() < this.area();
    }
}

class Square extends Shape {
    public int area() {
        return size * size;
    }
}

class Cube extends Square {
    public int area() {
        return 6 * size * size;
    }
}

class Drawing {
    // Prints the area of each shape that is the largest so far, and returns the sum of all.
    public int total(int count) {
        Shape shape;
        Shape largest;
        int sum;
        sum = 0;
        largest = new Shape();
        while (0 < count) {
            if (count < 3) shape = new Cube(); else shape = new Square();
            sum = sum + shape.resized(count).area();
            if (shape.isLarger(largest) && !(count < 1)) {
                largest = shape;
                System.out.println(shape.area());
            } else {
            }
            count = count - 1;
        }
        return sum;
    }
}
